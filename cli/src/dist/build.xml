<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out the distribution in target/kpipe and packs it. Maven has put every jar into target/jars. -->
<project default="distribution" basedir="../..">
  <property name="home" location="target/kpipe"/>

  <target name="layout">
    <delete dir="${home}"/>
    <patternset id="everyRun" includes="kpipe-*, kotlin-stdlib-*, kotlinx-coroutines-core-*, okio-*, jspecify-*, kotlin-metadata-*"/>
    <copy todir="${home}/lib">
      <fileset dir="target/jars"><patternset refid="everyRun"/></fileset>
      <fileset file="target/kpipe-cli-${version}.jar"/>
    </copy>
    <copy todir="${home}/lib/compiler">
      <fileset dir="target/jars"><not><present targetdir="${home}/lib"/></not></fileset>
    </copy>

    <sort id="jars"><fileset dir="${home}/lib" includes="*.jar"/></sort>
    <pathconvert property="classPath" refid="jars" pathsep=":" dirsep="/"><map from="${home}" to="$$home"/></pathconvert>
    <pathconvert property="windowsClassPath" refid="jars" pathsep=";" dirsep="\"><map from="${home}" to="%KPIPE_DIR%"/></pathconvert>
    <pathconvert property="rehearsalClassPath" refid="jars"/>
    <checksum totalproperty="build" algorithm="SHA-256" todir="target/checksums" forceoverwrite="true">
      <fileset dir="${home}/lib"/>
    </checksum>
    <copy todir="${home}/bin">
      <fileset dir="src/dist/bin"/>
      <filterset>
        <filter token="BUILD" value="${build}"/>
        <filter token="CLASSPATH" value="${classPath}"/>
        <filter token="WINDOWS_CLASSPATH" value="${windowsClassPath}"/>
      </filterset>
    </copy>
    <chmod file="${home}/bin/kpipe" perm="755"/>
  </target>

  <target name="rehearsal" depends="layout">
    <delete dir="target/rehearsal"/>
    <copy todir="target/rehearsal/project"><fileset dir="src/rehearsal"/></copy>
    <java classname="kpipe.cli.Main" classpath="${rehearsalClassPath}" fork="true" failonerror="true"
          dir="target/rehearsal/project" output="target/rehearsal/output.txt">
      <jvmarg value="-XX:DumpLoadedClassList=${home}/lib/run.classlist"/>
      <sysproperty key="kpipe.compilerClassList" value="${home}/lib/compiler.classlist"/>
      <sysproperty key="kpipe.home" value="${home}"/>
      <sysproperty key="kpipe.build" value="${build}"/>
      <sysproperty key="kpipe.cache" file="target/rehearsal/cache"/>
      <arg line="run --minify --level high"/>
    </java>
  </target>

  <target name="distribution" depends="rehearsal">
    <tar destfile="target/kpipe-${version}.tar.gz" compression="gzip" longfile="posix">
      <tarfileset dir="${home}" prefix="kpipe-${version}" excludes="bin/kpipe"/>
      <tarfileset dir="${home}" prefix="kpipe-${version}" includes="bin/kpipe" filemode="755"/>
    </tar>
    <zip destfile="target/kpipe-${version}.zip" level="1">
      <zipfileset dir="${home}" prefix="kpipe-${version}" excludes="bin/kpipe"/>
      <zipfileset dir="${home}" prefix="kpipe-${version}" includes="bin/kpipe" filemode="755"/>
    </zip>
    <!-- The launcher at the root compares the sources with this. -->
    <touch file="target/built"/>
  </target>
</project>

@echo off
setlocal
for %%i in ("%~dp0..") do set "KPIPE_DIR=%%~fi"
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "CACHE=%LOCALAPPDATA%\kpipe"
if defined KPIPE_CACHE_DIR set "CACHE=%KPIPE_CACHE_DIR%"
set "ARCHIVES=%CACHE%\jvm\@BUILD@"
set "SHARING="
if exist "%ARCHIVES%\run.jsa" set SHARING="-XX:SharedArchiveFile=%ARCHIVES%\run.jsa" -XX:+VerifySharedSpaces -Dkpipe.archived=true
"%JAVA%" -XX:+UseSerialGC -Xmn32m -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Xshare:auto -Xlog:disable -Dfile.encoding=UTF-8 %SHARING% ^
  "-Dkpipe.home=%KPIPE_DIR%" "-Dkpipe.cache=%CACHE%" "-Dkpipe.archives=%ARCHIVES%" -Dkpipe.build=@BUILD@ ^
  -cp "%KPIPE_DIR%\lib\*;%KPIPE_DIR%\lib\more\*" %KPIPE_OPTS% kpipe.cli.Main %*
exit /b %ERRORLEVEL%

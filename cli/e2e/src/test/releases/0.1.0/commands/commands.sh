#!/bin/sh
# Uses every command and flag, and prints what each gives. Its argument is the URL of an empty remote cache.
# Lines that are meant for people may be reworded, so of those only the words that tools look for are printed.
remote=$1

k() {
  echo "\$ kpipe $*" | sed "s|$remote|URL|"
  kpipe "$@" 2>err
  echo "exit $?"
}
said() { for words in "$@"; do grep -q -- "$words" err && echo "says $words" || echo "does not say $words"; done; }
has() { for words in "$@"; do grep -q -- "$words" got && echo "has $words" || echo "lacks $words"; done; }
escape='\[[0-9;]*m'
frame='^[[:space:]]at '

k run --locked
k lock
grep -v '^#' kpipe.lock | sed 's/sha256:.*/sha256/'
k lock --update
k run --locked --offline
said "Starting 'hello'" "Finished 'copy'" wrote "$escape"
k run modules
k run options
k run options --loud --out-dir=x --count 2 --level high --tag a --tag b --note n -- rest
k run options --no-loud --jobs 1
k run options --count many
k run 'a:*' 'a:**'
k run wait arrive --parallel -j 2
k run broken hello
said "it is broken" "mend it" "pipeline.kts:" "$frame"
k run broken hello --continue --stacktrace --color
said "$frame" "$escape"
k run leave
k run unknown
k run --dry-run
k run copy --no-color
said "up to date"
rm -r out
k run copy --force --explain --verbose
said "up to date" force "wrote out/in.txt"
k --silent run hello
said Starting
k run hello --events events.jsonl --trace trace.json
sed 's/.*"version":\([0-9]*\).*"event":"\([a-zA-Z]*\)".*/\1 \2/' events.jsonl
cp trace.json got && has '"traceEvents"' '"name":"hello"'
k run copy --force --remote-cache "$remote" --remote-cache-write
mkdir ../second && cp -R ./*.kts in.txt kpipe.lock repository ../second
k -C ../second run copy --remote-cache="$remote"
said "restored from the remote cache"
k --cwd ../second --file ../project/pipeline.kts run modules
k tasks
k tasks --simple
k tasks --tree
k tasks --json
# The tests fetch esbuild, so they use the real Maven settings.
unset KPIPE_MAVEN_SETTINGS
k test kit --junit junit.xml | tail -n 2
cp junit.xml got && has 'tests="3"' 'failures="0"'
k -f new.kts init
k -f new.kts init
echo 'nonsense' >new.kts
k -f new.kts run
for shell in bash zsh fish; do kpipe completion "$shell" >got && has kpipe; done
k completion -- run he
for flag in --help -h; do kpipe "$flag" >got && has Usage; done
kpipe --version >got && has '^kpipe [0-9]'
export KPIPE_CACHE_DIR="$PWD/../other-cache"
mkdir -p "$KPIPE_CACHE_DIR/results/entry"
kpipe cache >got && has other-cache results
kpipe cache clear >got && ls "$KPIPE_CACHE_DIR"

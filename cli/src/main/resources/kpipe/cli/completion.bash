# Add to ~/.bashrc:  source <(kpipe completion bash)
_kpipe() {
  local line=${COMP_LINE:0:COMP_POINT} words word
  read -ra words <<<"$line"
  [[ $line == *' ' ]] && words+=('')
  # Bash splits words at colons, and replaces only what follows the last.
  local typed=${words[${#words[@]} - 1]} kept=
  [[ $typed == *:* && $COMP_WORDBREAKS == *:* ]] && kept=${typed%:*}:
  COMPREPLY=()
  while IFS= read -r word; do
    printf -v word %q "${word#"$kept"}"
    COMPREPLY+=("$word")
  done < <("$1" completion -- "${words[@]:1}" 2>/dev/null)
}
complete -o default -F _kpipe kpipe

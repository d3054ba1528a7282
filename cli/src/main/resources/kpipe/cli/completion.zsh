#compdef kpipe
# Add to ~/.zshrc, after compinit:  source <(kpipe completion zsh)
_kpipe() {
  local -a found
  found=(${(f)"$("${words[1]}" completion -- "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
  if (( ${#found} )); then compadd -- "${found[@]}"; else _files; fi
}
compdef _kpipe kpipe

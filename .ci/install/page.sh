# Follows a page of the manual. The words after a fence's ``` say what to do with the block:
#
#   sh                Run it. Its folder and variables stay for the blocks after it.
#   sh pack           Run it, then call after_pack.
#   sh serve          Run it in the background up to the next sh block, and repeat all requests so far.
#   console           Run each "$ " line. It must print exactly the line after it.
#   console fails     The same, but the command must fail, and print that line among others.
#   * file=NAME       Write the file.
#   * append=NAME     Add to the file.
#
# Only the page's port is changed, to one that the system picks.

page_address=http://127.0.0.1:5080
server='' address='' servers=0 failures=0 requests=()

follow_page() {
  local line kind='' body='' lines
  mapfile -t lines <"$1"
  for line in "${lines[@]}"; do
    if [ -z "$kind" ]; then
      [[ $line != '```'* ]] || { kind=${line#'```'}; kind=${kind:-unmarked}; body=''; }
    elif [ "$line" = '```' ]; then
      follow_block "$kind" "$body"
      kind=''
    else
      body+=$line$'\n'
    fi
  done
}

follow_block() {
  local earlier
  printf '\n-- %s\n' "$1"
  case $1 in
    sh) stop_server; printf '%s' "$2"; eval "$2" ;;
    'sh pack') printf '%s' "$2"; eval "$2"; after_pack ;;
    'sh serve') start_server "$2"; for earlier in "${requests[@]}"; do converse expect_answer "$earlier"; done ;;
    console) requests+=("$2"); converse expect_answer "$2" ;;
    'console fails') converse expect_failure "$2" ;;
    *' file='*) printf '%s' "$2" >"${1#*=}" ;;
    *' append='*) [ -f "${1#*=}" ] || fail "there is no ${1#*=} to add to"; printf '%s' "$2" >>"${1#*=}" ;;
    *) fail "cannot follow a block that is marked '$1'" ;;
  esac
}

converse() {
  local lines index
  mapfile -t lines <<<"${2%$'\n'}"
  for ((index = 0; index < ${#lines[@]}; index += 2)); do
    [[ ${lines[index]} == '$ '* && -n ${lines[index + 1]:-} ]] || fail "expected a command and one line of output at: ${lines[index]}"
    printf '%s\n' "${lines[index]}"
    "$1" "${lines[index]#'$ '}" "${lines[index + 1]}"
  done
}

expect_answer() {
  local output
  [ -n "$server" ] || fail "no app is running"
  output=$(no_proxy=127.0.0.1 eval "${1//"$page_address"/$address}") || true
  printf '%s\n' "$output"
  [ "$output" = "$2" ] || { cat "$work/server.log"; fail "the page says: $2"; }
}

expect_failure() {
  local output
  if output=$(eval "$1" 2>&1); then fail "the command succeeded"; fi
  grep -F -m 1 -- "$2" <<<"$output" || { printf '%s\n' "$output"; fail "the page says: $2"; }
  failures=$((failures + 1))
}

start_server() {
  printf '%s' "$1"
  : >"$work/server.log"
  # Job control gives the app a process group of its own, so that it stops together with `dotnet run`.
  set -m
  (eval "${1//"$page_address"/http://127.0.0.1:0}") >>"$work/server.log" 2>&1 </dev/null &
  server=$!
  set +m
  local deadline=$((SECONDS + 600))
  until address=$(grep -m 1 -oP 'Now listening on: \Khttp://127\.0\.0\.1:\d+' "$work/server.log"); do
    kill -0 "$server" 2>/dev/null && [ "$SECONDS" -lt "$deadline" ] || { cat "$work/server.log"; fail "the app did not start"; }
    sleep 0.5
  done
  if grep -E 'warning [A-Z]+[0-9]+|^warn: Charter|^fail:' -A 1 "$work/server.log"; then fail "the app builds or starts with a warning"; fi
  servers=$((servers + 1))
}

stop_server() {
  [ -n "$server" ] || return 0
  kill -- "-$server" 2>/dev/null || true
  wait "$server" 2>/dev/null || true
  server=''
}

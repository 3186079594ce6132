#!/bin/sh
# Does what an enterprise scheduler does with a job: runs WSGrid, acts on its exit status, and recovers a failure.
# The job is the parallel one in ../interest. All that is written goes into a folder that is removed at the end.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
commands=$here/../../dist/cli
work=$(mktemp -d)
export WLP_USER_DIR="$here" WLP_OUTPUT_DIR="$work" LOG_DIR=
restart_file=$work/interest.restart

zbatch() { node "$commands/zbatch.js" "$@"; }
WSGrid() { node "$commands/wsgrid/main.js" "$@"; }

start_site() {
  mkfifo "$work/ready"
  node "$commands/zbatch.js" queue-manager run MQS1 --home "$work" --port 0 --queue WASIQ WASOQ >"$work/ready" &
  queue_manager=$!
  trap stop_site EXIT
  trap 'exit 130' INT TERM HUP
  # After its first line, the queue manager prints the three variables by which programs find it.
  eval "$(head -n 4 "$work/ready" | grep '^export ')"
  [ -n "${ZBATCH_QUEUE_MANAGERS-}" ] || exit 1
  zbatch server start GRID
}

stop_site() {
  zbatch server stop GRID || true
  kill "$queue_manager" 2>/dev/null && wait "$queue_manager" || true
  rm -rf "$work"
}

run_job() {
  job_file=$1
  shift
  status=0
  WSGrid "$here/control.props" "$job_file" "$restart_file" "$@" || status=$?
  echo "SCHEDULER: WSGrid exited with $status."
}

start_site

# One account is bad, so its sub-job fails, and any others that still run are cancelled.
run_job "$here/../interest/jobs/interest.xml" failAt=1700

if [ "$status" -eq 244 ]; then
  echo "SCHEDULER: The job is restartable. The recovery step restarts it with the fault mended."
  run_job "$restart_file" failAt=0
fi

case $status in
  0) echo "SCHEDULER: The job's successors are released." ;;
  4) echo "SCHEDULER: The job's successors are released, with a warning of overdrawn accounts." ;;
  *)
    echo "SCHEDULER: The job's successors are held."
    exit 1
    ;;
esac

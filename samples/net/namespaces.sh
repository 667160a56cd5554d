#!/usr/bin/env bash
# Runs ping and iperf3 over `ghclink net --tun` between two network namespaces. It fails unless UDP throughput is within
# 10% of the goodput that the dashboard reports, and falls when the SNR is lowered there.
#
#   sudo samples/net/namespaces.sh [command that runs ghclink]
#
# It needs root, iproute2, ping, iperf3, curl and jq, and leaves nothing behind.
set -euo pipefail
ghclink=("${@:-ghclink}")
near=ghc$$a far=ghc$$b # Each names a device and its namespace.
near_ip=192.0.2.1 far_ip=192.0.2.2
seconds=6

fail() { echo "FAILED: $*" >&2; exit 1; }
for program in "${ghclink[0]}" ip ping iperf3 curl jq; do
  command -v "$program" >/dev/null || fail "$program is not installed"
done

work=$(mktemp -d)
clean_up() {
  local status=$?
  jobs -p | xargs -r kill 2>/dev/null || true
  wait
  if [ "$status" -ne 0 ] && [ -f "$work/log" ]; then tail -n 20 "$work/log" >&2; fi
  for side in "$near" "$far"; do ip netns delete "$side" 2>/dev/null || true; done
  rm -rf "$work"
}
trap clean_up EXIT

wait_for() {
  for _ in $(seq 600); do
    if "$@"; then return; fi
    kill -0 "$link" 2>/dev/null || fail "ghclink has ended"
    sleep 0.1
  done
  fail "waited a minute for: $*"
}

for side in "$near" "$far"; do
  ip netns add "$side" || fail "network namespaces need root, or CAP_SYS_ADMIN and CAP_NET_ADMIN"
done

# A light link, of about 2.5 Mbit/s, so that a small machine keeps up with it.
touch "$work/log"
"${ghclink[@]}" net --tun "$near,$far" --rate 500k --queue 64kB --dashboard 0 --json >"$work/summary" 2>"$work/log" &
link=$!
wait_for grep -q '^ready' "$work/log"
dashboard=$(sed -n 's/^dashboard: //p' "$work/log")
api() { curl --silent --show-error --fail --noproxy '*' "${dashboard}api/$1" "${@:2}"; }
set_snr() { api settings -H 'Content-Type: application/json' -d "{\"snr\": $1}" >/dev/null; }

# Within one namespace the kernel would deliver the packets itself.
attach() {
  ip link set "$1" netns "$1"
  ip -n "$1" address add "$2/24" dev "$1"
  ip -n "$1" link set "$1" up
}
attach "$near" "$near_ip"
attach "$far" "$far_ip"

echo "ping:"
ip netns exec "$near" ping -q -c 10 -i 0.1 -w 20 "$far_ip" | tail -n 2 || fail "ping got too few replies"

# Runs an iperf3 client with these options, and keeps the server's report.
is_listening() { [ -n "$(ip netns exec "$far" ss -Hltn 'sport = 5201')" ]; }
start_iperf() {
  ip netns exec "$far" timeout 90 iperf3 --server --one-off --bind "$far_ip" --json >"$work/server" &
  server=$!
  wait_for is_listening
  ip netns exec "$near" timeout 90 iperf3 --client "$far_ip" "$@" >"$work/client" &
  client=$!
}
finish_iperf() { { wait "$client" && wait "$server"; } || fail "iperf3: $(tail -n 1 "$work/client")"; }

start_iperf --time 3
finish_iperf
jq -r '"TCP: \(.end.sum_received.bits_per_second / 1e4 | round / 100) Mbit/s"' "$work/server"
jq -e '.end.sum_received.bytes > 0' "$work/server" >/dev/null || fail "TCP carried nothing"

# Offers more UDP than the link can carry, and sets `throughput` to what arrived, in Mbit/s.
is_full() { api state | jq -e '.forward.queued > 20' >/dev/null; }
measure() {
  local snr=$1 first goodput capacity
  set_snr "$snr"
  start_iperf --udp --bitrate 4M --length 1400 --time $((seconds + 2))

  # The dashboard's history from here on covers the same seconds as iperf3's figures.
  wait_for is_full
  sleep 0.7
  first=$(api history | jq .next)
  sleep "$seconds"
  read -r goodput capacity < <(api "history/$first" |
    jq -r '.series | "\(.forward_goodput_mbps | add / length) \(.forward_capacity_mbps[-1])"')
  finish_iperf
  throughput=$(jq "[.intervals[1:$((seconds + 1))][].sum] | (map(.bytes) | add) * 8e-6 / (map(.seconds) | add)" \
    "$work/server")
  LC_ALL=C printf 'UDP at %s dB: %.3f Mbit/s, against a goodput of %.3f and a capacity of %.3f\n' \
    "$snr" "$throughput" "$goodput" "$capacity"
  holds "$throughput / $goodput | 0.9 < . and . < 1.1" || fail "UDP throughput is not within 10% of the goodput"
}
holds() { jq -en "$1" >/dev/null; }

measure 20
strong=$throughput
measure 8
holds "$throughput < 0.7 * $strong" || fail "12 dB less SNR did not cost 30% of the throughput"

kill -TERM "$link"
wait "$link" || fail "ghclink did not stop cleanly"
sed -n '/^Link/,$p' "$work/log"
jq -e 'all(.forward, .reverse; .offered == .delivered + .queue_drops + .radio_losses + .refused + .under_way)
  and .forward.queue_drops > 0' "$work/summary" >/dev/null || fail "the packets do not add up"
echo "Passed."

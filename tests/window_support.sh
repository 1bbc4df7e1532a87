# What the tests of the real window share. It moves into a folder of their own, and needs $rigbake.
work=$(mktemp -d)
trap 'kill "${viewer:-}" 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"

view() {
  "$rigbake" view "$1" &
  viewer=$!
  window=$(timeout 60 xdotool search --sync --onlyvisible --name Rigbake | head -n 1)
}

# How many pixels of the window are near a colour.
pixels() {
  import -window "$window" shot.png
  convert shot.png -fuzz "${2:-20%}" -fill black +opaque "$1" -fill white -opaque "$1" -format '%[fx:round(mean*w*h)]' info:
}

expect() {
  for _ in $(seq 120); do
    if eval "$2"; then echo "ok: $1"; return; fi
    sleep 0.25
  done
  echo "failed: $1" >&2
  exit 1
}

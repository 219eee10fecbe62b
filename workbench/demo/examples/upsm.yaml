# The demo's workspace. Everything here is a copy: edit, install and undo freely.
version: 1

sources:
  - vendor  # where dependencies and artifacts are looked for

targets:
  playdate: {path: targets/PlaydateOS.pdos, format: upsm}
  staging: {path: targets/pdc-input, format: cargo-playdate}
  reloaded: {path: targets/reloaded, format: reloaded}
  headset: {path: targets/headset, format: qmod}  # a real one would be "adb:"
  minecraft:
    path: targets/minecraft
    format: minecraft
    provide: {minecraft: "1.20.1", fabricloader: "0.15.0"}

profiles:
  daily: {target: playdate, packages: [upsm/switcher.upsm, upsm/night.upsm]}

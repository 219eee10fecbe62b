# Format version 1, with every key that it has.
version: 1
sources:
  - libs
targets:
  t: {path: headset, format: qmod, game: com.example.game, rules: tool}
  server: {path: ../server, format: minecraft, side: server, provide: {minecraft: "1.20.1"}}
  loader: {path: ~/Reloaded, format: reloaded, platform: win+x64-v3}
profiles:
  daily: {target: t, packages: [trail, hooks@^1.0.0]}

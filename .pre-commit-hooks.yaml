- id: upsm-tui-check
  name: upsm-tui check
  description: Find mistakes in game mods' manifests.
  language: python
  # A change to any file can break a package, such as deleting one that a manifest lists.
  entry: upsm-tui check .
  pass_filenames: false
  always_run: true

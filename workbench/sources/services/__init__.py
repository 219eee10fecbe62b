"""The services that publish packages. Each lists a package's releases from its first address."""

# This server does not exist. `--demo` comes with a snapshot of it.
environments:
  production: {url: https://cms.acme.example/cms}
# This account only visits the site, so it has no need of the CMS.
silence:
  - cannot-log-in: [partner]

# This account only visits the site, so it has no need of the CMS.
silence:
  - cannot-log-in: [partner]

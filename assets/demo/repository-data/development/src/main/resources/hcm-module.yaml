group:
  name: acme
  after: hippo-cms
project: acme
module:
  name: acme-development
  after: acme-application

group: hippo-cms
project: platform
module:
  name: platform-enterprise
  after: platform-community

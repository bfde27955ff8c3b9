group: hippo-cms
project: platform
module:
  name: platform-site

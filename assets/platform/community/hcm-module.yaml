group: hippo-cms
project: platform
module:
  name: platform-community

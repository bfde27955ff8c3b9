group:
  name: ldap-plugin
  after: hippo-cms
project: ldap-plugin
module:
  name: ldap-plugin

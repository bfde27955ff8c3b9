edition: community
with: [libraries]
without: webfiles
default-module: extras
not-shipped: [fixtures]
shipped: [local]
known:
  users: [ldap-sync]
  groups: [ldap-staff]
  userroles: [sso.staff.user]
  roles: [reviewer]
silence:
  - unused-userrole
  - cannot-log-in: [partner]

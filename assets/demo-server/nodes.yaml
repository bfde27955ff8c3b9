# What the sample's server has besides, or instead of, the nodes in the sample's exports.
/hippo:configuration/hippo:users/contractor:
  jcr:primaryType: hipposys:user
  hipposys:active: true
  hipposys:email: contractor@example.org
  hipposys:firstname: Former
  hipposys:lastname: Contractor
  hipposys:password: set
  hipposys:securityprovider: internal
  hipposys:userroles: [xm.cms.user]
/hippo:configuration/hippo:users/snapshot-reader:
  jcr:primaryType: hipposys:user
  hipposys:active: true
  hipposys:password: set
  hipposys:securityprovider: internal
  hipposys:userroles: [xm.repository-browser.user, xm.repository.reader]
/hippo:configuration/hippo:users/translator:
  jcr:primaryType: hipposys:externaluser
  hipposys:active: true
  hipposys:email: translator@example.org
  hipposys:firstname: Staff
  hipposys:lastname: Translator
  hipposys:securityprovider: ldap
/hippo:configuration/hippo:groups/translators:
  jcr:primaryType: hipposys:externalgroup
  hipposys:members: [translator]
  hipposys:securityprovider: ldap
  hipposys:userroles: [acme.news.author]
/hippo:configuration/hippo:groups/weekend-desk:
  jcr:primaryType: hipposys:group
  hipposys:description: Publish the news at weekends.
  hipposys:members: [night-editor, news-intern]
  hipposys:securityprovider: internal
  hipposys:userroles: [acme.news.editor]

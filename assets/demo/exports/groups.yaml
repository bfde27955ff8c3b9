/hippo:groups:
  jcr:primaryType: hipposys:groupfolder
  /admin:
    jcr:primaryType: hipposys:group
    hipposys:description: People who run the installation.
    hipposys:members: [it-manager]
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.system-admin, xm.repository-browser.user]
  /auditors:
    jcr:primaryType: hipposys:group
    hipposys:description: Review who holds what, and change nothing.
    hipposys:members: [auditor]
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.cms.user, xm.security.viewer]
  /author:
    jcr:primaryType: hipposys:group
    hipposys:description: People who draft content.
    hipposys:members: []
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.author]
  /cms-admin:
    jcr:primaryType: hipposys:group
    hipposys:description: People who administer the CMS, without the Console.
    hipposys:members: [cms-manager]
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.cms-admin]
  /editor:
    jcr:primaryType: hipposys:group
    hipposys:description: People who draft and publish content.
    hipposys:members: [night-editor, former-editor]
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.editor]
  /everybody:
    jcr:primaryType: hipposys:group
    hipposys:description: Every user, through the member *.
    hipposys:members: ['*']
    hipposys:securityprovider: internal
    hipposys:system: true
  /news-authors:
    jcr:primaryType: hipposys:group
    hipposys:description: Write the news, and ask for its publication.
    hipposys:members: [news-author, news-intern, summer-intern]
    hipposys:securityprovider: internal
    hipposys:userroles: [acme.news.author]
  /news-editors:
    jcr:primaryType: hipposys:group
    hipposys:description: Publish the news.
    hipposys:members: [news-editor, former-editor]
    hipposys:securityprovider: internal
    hipposys:userroles: [acme.news.editor, xm.report.user]
  /support:
    jcr:primaryType: hipposys:group
    hipposys:description: Look after accounts and groups.
    hipposys:members: [helpdesk]
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.cms.user, xm.security.user-admin]
  /webmaster:
    jcr:primaryType: hipposys:group
    hipposys:description: People who edit channels.
    hipposys:members: []
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.webmaster]

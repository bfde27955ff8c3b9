definitions:
  config:
    /hippo:configuration/hippo:groups:
      .meta:residual-child-node-category: system
      jcr:primaryType: hipposys:groupfolder
      /everybody:
        jcr:primaryType: hipposys:group
        hipposys:description: Every user, through the member *.
        hipposys:members: ['*']
        hipposys:securityprovider: internal
        hipposys:system: true
      /author:
        jcr:primaryType: hipposys:group
        hipposys:description: People who draft content.
        hipposys:members:
          .meta:category: system
          .meta:add-new-system-values: true
          value: []
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.author]
      /editor:
        jcr:primaryType: hipposys:group
        hipposys:description: People who draft and publish content.
        hipposys:members:
          .meta:category: system
          .meta:add-new-system-values: true
          value: []
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.editor]
      /admin:
        jcr:primaryType: hipposys:group
        hipposys:description: People who run the installation.
        hipposys:members:
          .meta:category: system
          .meta:add-new-system-values: true
          value: []
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.system-admin, xm.repository-browser.user]
      /webmaster:
        jcr:primaryType: hipposys:group
        hipposys:description: People who edit channels.
        hipposys:members:
          .meta:category: system
          .meta:add-new-system-values: true
          value: []
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.webmaster]
      /cms-admin:
        jcr:primaryType: hipposys:group
        hipposys:description: People who administer the CMS, without the Console.
        hipposys:members:
          .meta:category: system
          .meta:add-new-system-values: true
          value: []
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.cms-admin]

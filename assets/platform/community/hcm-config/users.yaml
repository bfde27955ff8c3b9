definitions:
  config:
    /hippo:configuration/hippo:users:
      .meta:residual-child-node-category: system
      jcr:primaryType: hipposys:userfolder
      /admin:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:password:
          .meta:category: system
          value: $SHA-256$HIlytXwnqSU=$NqCi2sJoM4qAwQ8136GYueUVA/TSyidpAI3Evn+y/hc=
        hipposys:passwordlastmodified:
          .meta:category: system
        hipposys:previouspasswords:
          .meta:category: system
        hipposys:securityprovider: internal
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.default-user.system-admin, xm.repository-browser.user]
      /workflowuser:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:password:
          .meta:category: system
          value: $SHA-256$*
        hipposys:passwordlastmodified:
          .meta:category: system
        hipposys:previouspasswords:
          .meta:category: system
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.repository.admin]
      /ping-user:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
      /configuser:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.repository.reader]
      /liveuser:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.live-documents.reader]
      /previewuser:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.preview-documents.reader]
      /sitewriter:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.form.writer]
      /frontend-system-user:
        jcr:primaryType: hipposys:user
        hipposys:active: true
        hipposys:passkey: jvm://
        hipposys:securityprovider: internal
        hipposys:system: true
        hipposys:userroles:
          .meta:category: system
          .meta:add-new-system-values: true
          value: [xm.frontend-config.reader]

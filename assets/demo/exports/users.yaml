/hippo:users:
  jcr:primaryType: hipposys:userfolder
  /admin:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.default-user.system-admin, xm.repository-browser.user]
  /architect:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: architect@example.org
    hipposys:firstname: Application
    hipposys:lastname: Architect
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
    hipposys:userroles: [xm.cms.user, xm.security.application-admin]
  /auditor:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: auditor@example.org
    hipposys:firstname: Security
    hipposys:lastname: Auditor
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /cms-manager:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: cms-manager@example.org
    hipposys:firstname: CMS
    hipposys:lastname: Manager
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /configuser:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.repository.reader]
  /contractor:
    jcr:primaryType: hipposys:user
    hipposys:active: false
    hipposys:email: contractor@example.org
    hipposys:firstname: Former
    hipposys:lastname: Contractor
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /frontend-system-user:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.frontend-config.reader]
  /helpdesk:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: helpdesk@example.org
    hipposys:firstname: Help
    hipposys:lastname: Desk
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /importer:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.content.editor]
  /liveuser:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.live-documents.reader]
  /news-author:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: news-author@example.org
    hipposys:firstname: News
    hipposys:lastname: Author
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /news-editor:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: news-editor@example.org
    hipposys:firstname: News
    hipposys:lastname: Editor
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /partner:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: partner@example.org
    hipposys:firstname: Partner
    hipposys:lastname: Reader
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
    hipposys:userroles: [acme.site.viewer]
  /ping-user:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
  /previewuser:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.preview-documents.reader]
  /sitewriter:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.form.writer]
  /workflowuser:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:passkey: jvm://
    hipposys:securityprovider: internal
    hipposys:system: true
    hipposys:userroles: [xm.repository.admin]
  /former-editor:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: former-editor@example.org
    hipposys:firstname: Former
    hipposys:lastname: Editor
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /night-editor:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: night-editor@example.org
    hipposys:firstname: Night
    hipposys:lastname: Editor
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /news-intern:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: news-intern@example.org
    hipposys:firstname: News
    hipposys:lastname: Intern
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal
  /it-manager:
    jcr:primaryType: hipposys:user
    hipposys:active: true
    hipposys:email: it-manager@example.org
    hipposys:firstname: IT
    hipposys:lastname: Manager
    hipposys:password: $SHA-256$icNATDUYD3g=$lqPyzGLd7XqAGXqsnbNrJ3gHwALZ5I5mbpQ0Nfsbvf0=
    hipposys:securityprovider: internal

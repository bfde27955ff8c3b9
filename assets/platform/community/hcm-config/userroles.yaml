definitions:
  config:
    /hippo:configuration/hippo:userroles:
      .meta:residual-child-node-category: system
      jcr:primaryType: hipposys:userrolefolder
      /xm.repository.admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Holds the admin role on every node of the repository.
        hipposys:system: true
        hipposys:userroles: []
      /xm.system.admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: 'Runs the installation: the Console, the system screens and all security.'
        hipposys:system: true
        hipposys:userroles: [xm.repository.admin, xm.security.user-admin, xm.security.application-admin, xm.console.user]
      /xm.security.viewer:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Opens the security screens for reading.
        hipposys:system: true
        hipposys:userroles: [xm.system.user]
      /xm.security.user-admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: May change users and groups.
        hipposys:system: true
        hipposys:userroles: [xm.security.viewer]
      /xm.security.application-admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: May change userroles, roles and domains.
        hipposys:system: true
        hipposys:userroles: [xm.security.viewer]
      /xm.content.viewer:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads everything below /content.
        hipposys:system: true
        hipposys:userroles: [xm.content.user]
      /xm.content.author:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Drafts content, and asks for its publication.
        hipposys:system: true
        hipposys:userroles: [xm.content.viewer]
      /xm.content.editor:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Drafts and publishes content.
        hipposys:system: true
        hipposys:userroles: [xm.content.author]
      /xm.content.admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Holds the admin role below /content.
        hipposys:system: true
        hipposys:userroles: [xm.content.editor]
      /xm.repository.reader:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads every node of the repository.
        hipposys:system: true
        hipposys:userroles: []
      /xm.default-user.author:
        jcr:primaryType: hipposys:userrole
        hipposys:description: All that the standard author group needs.
        hipposys:system: true
        hipposys:userroles: [xm.content.author, xm.channel.viewer, xm.cms.user, xm.dashboard.user]
      /xm.default-user.editor:
        jcr:primaryType: hipposys:userrole
        hipposys:description: All that the standard editor group needs.
        hipposys:system: true
        hipposys:userroles: [xm.content.editor, xm.channel.viewer, xm.cms.user, xm.dashboard.user]
      /xm.default-user.system-admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: All that the standard admin group needs.
        hipposys:system: true
        hipposys:userroles: [xm.system.admin, xm.content.admin, xm.channel.admin, xm.cms.user, xm.dashboard.user]
      /xm.repository-browser.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Opens the repository browser servlet.
        hipposys:system: true
        hipposys:userroles: []
      /xm.webfiles.reader:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads the web files of the sites.
        hipposys:system: true
        hipposys:userroles: []
      /xm.form.writer:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Stores submitted forms below /formdata.
        hipposys:system: true
        hipposys:userroles: []
      /xm.live-documents.reader:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads published content, as the live site does.
        hipposys:system: true
        hipposys:userroles: [xm.webfiles.reader]
      /xm.preview-documents.reader:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads unpublished content, as the preview site does.
        hipposys:system: true
        hipposys:userroles: [xm.webfiles.reader]
      /xm.channel.admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Administers the channels of every site.
        hipposys:system: true
        hipposys:userroles: [xm.channel.webmaster]
      /xm.channel.webmaster:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Edits the pages and settings of channels.
        hipposys:system: true
        hipposys:userroles: [xm.channel.viewer]
      /xm.channel.viewer:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Looks at channels without changing them.
        hipposys:system: true
        hipposys:userroles: [xm.webfiles.reader, xm.channel.user]
      /xm.default-user.webmaster:
        jcr:primaryType: hipposys:userrole
        hipposys:description: All that the standard webmaster group needs.
        hipposys:system: true
        hipposys:userroles: [xm.channel.webmaster, xm.cms.user, xm.dashboard.user]
      /xm.frontend-config.reader:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Reads the configuration that the CMS and Console need to start.
        hipposys:system: true
        hipposys:userroles: []
      /xm.cms.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Lets its holder log in to the CMS.
        hipposys:system: true
        hipposys:userroles: [xm.frontend-config.reader]
      /xm.console.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Lets its holder log in to the Console.
        hipposys:system: true
        hipposys:userroles: [xm.frontend-config.reader]
      /xm.dashboard.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Shows Home in the CMS menu.
        hipposys:system: true
        hipposys:userroles: []
      /xm.content.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Shows Content in the CMS menu.
        hipposys:system: true
        hipposys:userroles: []
      /xm.report.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Shows the content reports. No default userrole implies it.
        hipposys:system: true
        hipposys:userroles: []
      /xm.system.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Shows Setup > System in the CMS menu.
        hipposys:system: true
        hipposys:userroles: []
      /xm.default-user.cms-admin:
        jcr:primaryType: hipposys:userrole
        hipposys:description: All that the standard cms-admin group needs.
        hipposys:system: true
        hipposys:userroles: [xm.repository.admin, xm.cms.user, xm.content.admin, xm.channel.admin, xm.dashboard.user, xm.security.user-admin, xm.security.application-admin]
      /xm.channel.user:
        jcr:primaryType: hipposys:userrole
        hipposys:description: Shows the Experience Manager in the CMS menu.
        hipposys:system: true
        hipposys:userroles: []

definitions:
  config:
    /hippo:configuration/hippo:userroles/xm.targeting.user:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Shows the content audiences.
      hipposys:system: true
      hipposys:userroles: []
    /hippo:configuration/hippo:userroles/xm.project.user:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Shows Projects in the CMS menu.
      hipposys:system: true
      hipposys:userroles: []
    /hippo:configuration/hippo:userroles/xm.advanced-search.user:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Shows the document search.
      hipposys:system: true
      hipposys:userroles: []
    /hippo:configuration/hippo:userroles/xm.form.user:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Shows the submitted form data.
      hipposys:system: true
      hipposys:userroles: []
    /hippo:configuration/hippo:userroles/xm.targeting.viewer:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Looks at audiences without changing them.
      hipposys:system: true
      hipposys:userroles: [xm.targeting.user]
    /hippo:configuration/hippo:userroles/xm.targeting.editor:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Edits audiences.
      hipposys:system: true
      hipposys:userroles: [xm.targeting.viewer]
    /hippo:configuration/hippo:userroles/xm.project.viewer:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Looks at projects without changing them.
      hipposys:system: true
      hipposys:userroles: [xm.project.user]
    /hippo:configuration/hippo:userroles/xm.project.editor:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Works in projects.
      hipposys:system: true
      hipposys:userroles: [xm.project.viewer]
    /hippo:configuration/hippo:userroles/xm.project.admin:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Administers projects.
      hipposys:system: true
      hipposys:userroles: [xm.project.editor]
    /hippo:configuration/hippo:userroles/xm.content.user:
      hipposys:userroles:
        operation: add
        value: [xm.advanced-search.user]
    /hippo:configuration/hippo:userroles/xm.default-user.author:
      hipposys:userroles:
        operation: add
        value: [xm.project.viewer]
    /hippo:configuration/hippo:userroles/xm.default-user.editor:
      hipposys:userroles:
        operation: add
        value: [xm.project.editor]
    /hippo:configuration/hippo:userroles/xm.default-user.webmaster:
      hipposys:userroles:
        operation: add
        value: [xm.project.editor, xm.targeting.editor]
    /hippo:configuration/hippo:userroles/xm.default-user.cms-admin:
      hipposys:userroles:
        operation: add
        value: [xm.project.admin, xm.targeting.editor, xm.form.user]
    /hippo:configuration/hippo:userroles/xm.default-user.system-admin:
      hipposys:userroles:
        operation: add
        value: [xm.project.admin, xm.targeting.editor, xm.form.user, xm.security.user-admin, xm.security.application-admin]

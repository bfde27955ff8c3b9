definitions:
  config:
    /hippo:configuration/hippo:userroles/acme.site.viewer:
      jcr:primaryType: hipposys:userrole
      hipposys:description: Sees the pages of the site that ask for a login.

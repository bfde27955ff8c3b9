definitions:
  config:
    /hippo:configuration/hippo:security/ldap:
      jcr:primaryType: hipposys:securityprovider
      hipposys:classname: org.example.ldap.LdapSecurityProvider
      /hipposys:userprovider:
        jcr:primaryType: hipposys:userprovider
        hipposys:dirlevels: 0
      /hipposys:groupprovider:
        jcr:primaryType: hipposys:groupprovider
        hipposys:dirlevels: 0

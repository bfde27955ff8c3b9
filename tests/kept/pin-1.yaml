# What this project's dependencies say about security. `xmadmin pin` writes it; commit it, and do not edit it.
version: 1
poms:
  hippo-cms7-enterprise-release: '16.0.0'
  org.example.forge:reviews: '2.0'
holds-cms: true
sites:
  acme: /hst:acme
modules:
  hippo-cms/p/site-plugin:
    from: site-plugin-1.jar!
    descriptor:
      group: hippo-cms
      project: p
      module: site-plugin
    loads:
      acme: /hst:acme
    because: the site's war holds it
    sources:
      main.yaml: |
        definitions:
          config:
            /hippo:configuration/hippo:groups:
              /auditors:
                hipposys:members: {operation: add, value: [admin]}
  reviews/reviews/reviews:
    from: reviews-2.0.jar!
    descriptor:
      group:
        name: reviews
        after: [hippo-cms]
      project: reviews
      module: reviews
    loads: core
    because: the CMS's war holds it
    types: |
      [reviews:review] > hippo:document - reviews:stars (long) = '3' autocreated
    sources:
      main.yaml: |
        definitions:
          namespace:
            reviews: {uri: 'urn:reviews', cnd: reviews.cnd}
      security.yaml: |
        definitions:
          config:
        # 5
            /hippo:configuration/hippo:roles/reviewer:
              jcr:primaryType: hipposys:role
              hipposys:privileges:
                - jcr:read
        # 10
                - hippo:author
            /hippo:configuration/hippo:users/reviews-robot:
              jcr:primaryType: hipposys:user
              hipposys:password: {'.meta:category': system, value: (withheld password)}
              hipposys:previouspasswords: [(withheld password)]
              hipposys:userroles: [xm.cms.user,
                xm.report.user]
              reviews:apiToken: (withheld)
            /hippo:configuration/hippo:modules/reviews:
              jcr:primaryType: hipposys:module
        # 23
            /hippo:configuration/hippo:frontend/cms/cms-static/reviews:
              jcr:primaryType: frontend:plugin
              hipposys:userrole: xm.report.user
              endpoint: (withheld)
            /reviews:
              jcr:primaryType: nt:unstructured
              /reviews:domains:
                jcr:primaryType: hipposys:federateddomainfolder
                /reviews:
                  jcr:primaryType: hipposys:domain
                  /all:
                    jcr:primaryType: hipposys:domainrule
                    /below: {'jcr:primaryType': 'hipposys:facetrule', 'hipposys:facet': 'jcr:path', 'hipposys:type': Reference, 'hipposys:value': '.', 'hipposys:equals': true}
                  /reviewer:
                    jcr:primaryType: hipposys:authrole
                    hipposys:role: reviewer
                    hipposys:groups: [editor]

/hippo:configuration/hippo:update/hippo:queue/xmadmin-20261221-034508-4264:
  jcr:primaryType: hipposys:updaterinfo
  hipposys:script: |
    // xmadmin migration, format 1. Its steps stand in hipposys:parameters.
    import javax.jcr.Node
    import javax.jcr.Session
    import org.onehippo.repository.update.BaseNodeUpdateVisitor

    class SecurityMigration extends BaseNodeUpdateVisitor {
      Node firstNode(Session session) { session.rootNode }

      Node nextNode() { null }

      boolean doUpdate(Node root) {
        Session session = root.session
        for (String step in parametersMap.steps) {
          def (action, target, name, value, by) = step.split(' ').collect { it.replace('%20', ' ').replace('%25', '%') }
          if (action == 'replace') {
            def query = session.workspace.queryManager.createQuery('//element(*,' + target + ')', 'xpath')
            query.execute().nodes.toList().each { replace(it, name, value, by) }
          } else if (!session.nodeExists(target)) {
            log.info('Skipped, as the node is not there: {}', step)
          } else if (action == 'remove') {
            replace(session.getNode(target), name, value, null)
          } else if (action == 'set') {
            session.getNode(target).setProperty(name, value)
          } else if (action == 'delete') {
            session.getNode(target).remove()
          }
          // A later query sees only what is saved.
          session.save()
        }
        true
      }

      boolean undoUpdate(Node node) { throw new UnsupportedOperationException('A migration cannot be undone') }

      void replace(Node node, String name, String value, String by) {
        if (!node.hasProperty(name)) return
        def property = node.getProperty(name)
        def texts = property.multiple ? property.values.collect { it.string } : [property.string]
        if (!texts.contains(value)) return
        def kept = texts.collect { it == value ? by : it }.findAll { it != null }.unique()
        if (property.multiple) property.setValue(kept as String[])
        else if (kept) property.setValue(by)
        else property.remove()
      }
    }
  hipposys:parameters: |-
    {"steps": [
      "delete /hippo:configuration/hippo:users/former-editor",
      "replace hipposys:group hipposys:members former-editor",
      "replace hipposys:authrole hipposys:users former-editor"
    ]}

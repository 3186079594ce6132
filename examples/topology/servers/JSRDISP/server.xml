<server description="The dispatcher: takes submissions and puts them on the queue">
  <variable name="https.port" defaultValue="25443"/>
  <include location="${shared.config.dir}/batch.xml"/>

  <batchJmsDispatcher connectionFactoryRef="mq" queueRef="work"/>

  <!-- For batchManagerZos. Only the server's own user is let in, until a <permit user="USER1"/> names another. -->
  <zosLocalAdapters wolaGroup="LIBERTY" wolaName2="BATCH" wolaName3="MANAGER"/>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin">
      <special-subject type="EVERYONE"/>
    </security-role>
  </authorization-roles>
</server>

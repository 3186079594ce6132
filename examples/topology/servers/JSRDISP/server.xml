<server description="The dispatcher: takes submissions and puts them on the queue">
  <variable name="https.port" defaultValue="25443"/>
  <include location="${shared.config.dir}/batch.xml"/>

  <batchJmsDispatcher connectionFactoryRef="mq" queueRef="work"/>

  <!-- Only this server signs users in, so only its user needs SAF's services. racf/ZBTUSER.racf has the profiles. -->
  <safRegistry/>
  <safAuthorization/>

  <!-- For batchManagerZos. A caller needs READ on the CBIND profile BBG.WOLA.LIBERTY.BATCH.MANAGER, and a role. -->
  <zosLocalAdapters wolaGroup="LIBERTY" wolaName2="BATCH" wolaName3="MANAGER"/>
</server>

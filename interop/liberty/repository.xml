<!-- Liberty cannot search a repository that is in memory. -->
<server>
  <batchPersistence jobStoreRef="store"/>
  <databaseStore id="store" dataSourceRef="repository" schema="JBATCH" tablePrefix=""/>
  <dataSource id="repository">
    <jdbcDriver>
      <library><file name="${env.DERBY_JAR}"/></library>
    </jdbcDriver>
    <properties.derby.embedded databaseName="memory:repository" createDatabase="create"/>
  </dataSource>
</server>

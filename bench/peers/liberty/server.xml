<server description="Both Liberty and zbatch run this file">
  <featureManager>
    <feature>batchManagement-1.0</feature>
    <feature>appSecurity-2.0</feature>
    <feature>servlet-3.1</feature>
  </featureManager>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="-1" httpsPort="${env.HTTPS_PORT}"/>
  <keyStore id="defaultKeyStore" password="benchmark"/>

  <basicRegistry id="basic" realm="batch">
    <user name="bench" password="benchmark"/>
  </basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="bench"/></security-role>
  </authorization-roles>

  <batchPersistence jobStoreRef="store"/>
  <databaseStore id="store" dataSourceRef="repository" schema="public" tablePrefix=""/>
  <dataSource id="repository" type="javax.sql.ConnectionPoolDataSource" statementCacheSize="100">
    <jdbcDriver>
      <library><file name="${env.POSTGRES_JAR}"/></library>
    </jdbcDriver>
    <properties.postgresql serverName="127.0.0.1" portNumber="${env.POSTGRES_PORT}" databaseName="${env.DATABASE}" user="bench"/>
  </dataSource>
</server>

// The Key Vault for the operator's key, which is the only secret that the house has.
import { roles, definitionOf } from 'roles.bicep'

param token string
param location string
param principalId string

@secure()
param operatorKey string

resource vault 'Microsoft.KeyVault/vaults@2023-07-01' = {
  name: 'kv-${token}'
  location: location
  properties: {
    tenantId: tenant().tenantId
    sku: { family: 'A', name: 'standard' }
    enableRbacAuthorization: true
    enableSoftDelete: true
  }
}

resource key 'Microsoft.KeyVault/vaults/secrets@2023-07-01' = {
  parent: vault
  name: 'operator-key'
  properties: { value: operatorKey }
}

resource reader 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: key
  name: guid(key.id, principalId)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: definitionOf(roles.keyVaultSecretsUser)
  }
}

// The URI includes the secret's version, so that a new key restarts the app. Otherwise the old key could stay in use
// for another day.
output operatorKeyUri string = key.properties.secretUriWithVersion

import { z } from 'zod';
import { ownManifest } from '../own-package.js';
import { type Api, pathParameters, type Reply, type Route } from './route.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const BINARY = { type: 'string', contentMediaType: 'application/octet-stream' };

/** Turns zod schemas into JSON Schema, and gathers those that have an id. */
class Schemas {
  readonly named: Record<string, unknown> = {};

  of(schema: z.ZodType): JsonSchema {
    const text = JSON.stringify(z.toJSONSchema(z.object({ schema }), { io: 'input' }));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    Object.assign(this.named, $defs);
    return properties.schema;
  }

  parameters(place: 'path' | 'query' | 'header', fields: z.ZodType | undefined) {
    const { properties = {}, required = [] } = fields ? this.of(fields) : {};
    return Object.entries(properties).map(([name, schema]) => ({
      name,
      in: place,
      required: place === 'path' || required.includes(name),
      description: typeof schema === 'object' ? schema.description : undefined,
      schema,
    }));
  }

  reply({ description, json, media = [] }: Reply) {
    const content = Object.fromEntries(media.map((type) => [type, {}]));
    if (json) content['application/json'] = { schema: this.of(json) };
    return json || media.length > 0 ? { description, content } : { description };
  }

  requestBody({ body, takesForm }: Route) {
    if (!body) return undefined;
    const schema = this.of(body);
    const form = { schema: { type: 'object', properties: { jobdata: schema, jsl: BINARY } } };
    return {
      required: !body.safeParse({}).success,
      content: { 'application/json': { schema }, ...(takesForm && { 'multipart/form-data': form }) },
    };
  }
}

function operationOf(api: Api, route: Route, schemas: Schemas) {
  const replies = Object.entries({ ...route.replies, default: api.dialect.errorReply });
  return {
    tags: [api.title],
    summary: route.summary,
    security: route.isPublic ? [] : undefined,
    parameters: [
      ...schemas.parameters('path', pathParameters).filter(({ name }) => route.path.includes(`{${name}}`)),
      ...schemas.parameters('query', route.query),
      ...schemas.parameters('header', route.headers),
    ],
    requestBody: schemas.requestBody(route),
    responses: Object.fromEntries(replies.map(([status, reply]) => [status, schemas.reply(reply)])),
  };
}

export function openApiDocument(apis: readonly Api[]): unknown {
  const schemas = new Schemas();
  const paths: Record<string, object> = {};
  for (const api of apis) {
    for (const route of api.routes) {
      const path = api.root + route.path;
      paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(api, route, schemas) };
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'zbatch', version: ownManifest().version },
    tags: apis.map(({ title }) => ({ name: title })),
    security: [{ password: [] }, { token: [] }],
    paths,
    components: {
      schemas: schemas.named,
      securitySchemes: { password: { type: 'http', scheme: 'basic' }, token: { type: 'http', scheme: 'bearer' } },
    },
  };
}

export const jobTag = (id: string) => `<job id="${id}" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">`;

export const jobWithId = (id: string, body: string) => `${jobTag(id)}${body}</job>`;

export const UTF8 = 1208;
export const ID_LENGTH = 24;
export const MAX_MESSAGE_LENGTH = 100 * 1024 * 1024;
export const MAX_TOPIC_LENGTH = 10_240;

export const isQueueName = (name: string) => /^[\w./%]{1,48}$/.test(name);
export const isNoId = (id: Buffer) => id.every((byte) => byte === 0);

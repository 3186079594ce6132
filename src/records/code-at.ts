const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(index)`, for hot loops. V8 has many inner forms of string, and a place that has met more than four
 * of them looks the method up on every call, which takes three times as long.
 */
export const codeAt = (text: string, index: number): number => charCodeAt.call(text, index);

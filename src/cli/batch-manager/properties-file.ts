import { type Pair, propertyPairs, textLines } from '../../server/config/java-properties.js';
import { readGivenFile } from '../remote/access.js';

export const readProperties = (file: string): Pair[] => propertyPairs(textLines(readGivenFile(file)));

// `xd.spi.properties` names the classes of parallel jobs in the 6.1 form.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorMessage } from '../engine/failure.js';
import type { Application } from '../job/application.js';
import { SPIS } from '../job/grid/parallel-names.js';
import { parallelMessages } from '../messages/catalogue/parallel.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';

const PLACES = ['xd.spi.properties', 'properties/xd.spi.properties'];
const NAMES: readonly string[] = Object.values(SPIS).map(({ name }) => name);

/** The application, with each listed class also under its SPI's name. */
export async function withSpis(application: Application, folder: string): Promise<Application> {
  const file = PLACES.map((place) => join(folder, place)).find(existsSync);
  if (!file) return application;
  const refuse = (fault: string) => new InvalidInputError(parallelMessages.badSpiFile(file, fault));
  const { propertyPairs, textLines } = await import('../job/java-properties.js');
  let lines: string[];
  try {
    lines = textLines(readFileSync(file));
  } catch (error) {
    throw refuse(errorMessage(error));
  }

  const artifacts = { ...application.artifacts };
  const classes = new Map<string, string>();
  for (const [name, className] of propertyPairs(lines)) {
    if (/life.?cycle/i.test(name))
      throw refuse(`put the class of ${name.slice(0, 80)} in "subscribers", with lifeCycle().`);
    // A misspelt Synchronization would otherwise never be called.
    if (!NAMES.includes(name))
      throw refuse(`"${name.slice(0, 80)}" is not one of ${NAMES.join(', ')}.${didYouMean(name, NAMES)}`);
    if ((classes.get(name) ?? className) !== className) throw refuse(`${name} is given two classes.`);
    classes.set(name, className);
    const factory = Object.hasOwn(artifacts, className) ? artifacts[className] : undefined;
    if (factory) artifacts[name] = factory;
    else if (className !== '')
      throw refuse(`the application has no artifact "${className}".${didYouMean(className, Object.keys(artifacts))}`);
  }
  return { ...application, artifacts };
}

export {
  type Catalogue,
  type CatalogueEntry,
  type CatalogueOptions,
  DATE_ORDERS,
  DECIMAL_MARKS,
} from './catalogue/catalogue.js';
export { readCatalogue } from './catalogue/read-catalogue.js';
export { fileOf, type OpenFile, openFile, type RandomAccessFile } from './input/file.js';
export type { ReadOptions } from './input/recognise.js';
export { FILE_LIMITS } from './limits.js';
export { readUnits, type UnitReader } from './read-units.js';
export type { ExportHeader, ExportUnit, Fault, Unit } from './unit.js';
export { FILE_TYPES, writeUnits } from './write-units.js';

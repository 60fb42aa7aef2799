export { fileOf, type OpenFile, openFile, type RandomAccessFile } from './input/file.js';
export type { ReadOptions } from './input/recognise.js';
export { FILE_LIMITS } from './limits.js';
export { readUnits, type UnitReader } from './read-units.js';
export type { ExportHeader, ExportUnit, Fault, Unit } from './unit.js';

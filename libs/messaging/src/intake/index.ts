export { type DeadLetter, type DeadLetterChoice, DeadLetters } from './dead-letters.js';
export { createIntake, Intake } from './intake.js';
export { EntityMessage, TranslationMessage } from './messages.js';
export { INTAKE_TABLES_V1 } from './tables-v1.js';
export type { IntakeTarget, IntakeWriter, Order } from './target.js';

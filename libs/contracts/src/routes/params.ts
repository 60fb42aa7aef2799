import { z } from 'zod';
import { Id, Name, Tag } from '../schemas/common.js';

export const TypeParams = z.object({ type: Name });
export const EntityParams = z.object({ type: Name, id: Id });
export const TranslationParams = z.object({ type: Name, id: Id, locale: Tag });

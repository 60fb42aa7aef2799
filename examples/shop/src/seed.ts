import type { EntityManager } from 'typeorm';
import { Category, Person, Product } from './entities.js';

/** Fills an empty shop. */
export async function seed(manager: EntityManager): Promise<void> {
  if (await manager.exists(Category)) return;
  const category = await manager.save(Category, { slug: 'fruit', title: 'Fruit' });
  await manager.save(Product, [
    { name: 'Apple', description: 'Crisp and sweet', cents: 40, category },
    { name: 'Orange', description: 'Good for juice', cents: 60, category },
    { name: 'Pear', description: 'Ready to eat', cents: 50, category },
  ]);
  await manager.save(Person, [
    { firstName: 'Anders', lastName: 'Ångström' },
    { firstName: 'Marie', lastName: 'Curie' },
    { firstName: 'Pierre', lastName: 'Curie' },
    { firstName: 'Pieter', lastName: 'Zeeman' },
  ]);
}

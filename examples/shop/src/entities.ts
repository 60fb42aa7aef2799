import { Column, Entity, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Category {
  @PrimaryColumn() slug!: string;
  @Column() title!: string;
}

@Entity()
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
  @Column('text', { nullable: true }) description!: string | null;
  @Column('integer') cents!: number;
  @ManyToOne(() => Category, { eager: true }) category!: Category | null;
}

@Entity()
export class Person {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column() firstName!: string;
  @Column() lastName!: string;
}

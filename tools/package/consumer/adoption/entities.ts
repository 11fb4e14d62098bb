import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn, VersionColumn } from 'typeorm';

@Entity('accounts')
export class Account {
  @PrimaryColumn() id!: string;
  @Column('int') balance!: number;
  @VersionColumn() version!: number;
}

/** Ambit never tracks these. */
@Entity('notes')
export class Note {
  @PrimaryGeneratedColumn() id!: number;
  @Column() text!: string;
}

import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Note } from './entities.js';

/** Code from before Ambit, unchanged. */
@Injectable()
export class NotesService {
  constructor(@InjectRepository(Note) private readonly notes: Repository<Note>) {}

  async write(text: string): Promise<void> {
    await this.notes.save({ text });
  }

  async all(): Promise<string[]> {
    return (await this.notes.find({ order: { id: 'ASC' } })).map(({ text }) => text);
  }
}

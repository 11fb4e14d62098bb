import { id, schemas, text } from './schemas.js';

const { entities, mapped } = schemas();
export { entities };

const deletedAt = { type: 'timestamptz', nullable: true, deleteDate: true } as const;
const many = (target: string, inverseSide: string, more = {}): any => ({
  type: 'one-to-many',
  target,
  inverseSide,
  ...more,
});
const one = (target: string, inverseSide?: string, more = {}): any => ({
  type: 'many-to-one',
  target,
  inverseSide,
  ...more,
});

/** A cycle of cascades, and a removal through a reference. */
export const Author = mapped('Author', {
  columns: { id, text },
  relations: {
    profile: {
      type: 'one-to-one',
      target: 'Profile',
      inverseSide: 'author',
      joinColumn: true,
      cascade: true,
    },
    posts: many('Post', 'author', { cascade: ['insert'] }),
    comments: many('Comment', 'author', { cascade: true }),
    drafts: many('Draft', 'author', { cascade: true }),
    views: many('View', 'author'),
    fans: many('Author', 'nothing'),
  },
});
export const Profile = mapped('Profile', {
  columns: { id, text },
  relations: { author: { type: 'one-to-one', target: 'Author', inverseSide: 'profile' } },
});
export const Post = mapped('Post', {
  columns: { id, text },
  relations: {
    author: one('Author', 'posts', { cascade: true, onDelete: 'SET NULL' }),
    editor: one('Author', undefined, { persistence: false }),
    comments: many('Comment', 'post', { cascade: true }),
    photos: many('Photo', 'post', { cascade: ['insert', 'remove'] }),
    views: many('View', 'post', { cascade: ['insert'] }),
    tags: {
      type: 'many-to-many',
      target: 'Tag',
      inverseSide: 'posts',
      joinTable: true,
      cascade: ['insert'],
    },
  },
});
export const Tag = mapped('Tag', {
  columns: { id, text },
  relations: {
    posts: { type: 'many-to-many', target: 'Post', inverseSide: 'tags', cascade: ['insert'] },
  },
});
/** It has two owners, and refers to itself. */
export const Comment = mapped('Comment', {
  columns: { id, text },
  relations: {
    post: one('Post', 'comments', { orphanedRowAction: 'delete' }),
    author: one('Author', 'comments'),
    parent: one('Comment', 'replies', { onDelete: 'SET NULL' }),
    replies: many('Comment', 'parent', { cascade: true }),
  },
});
export const Photo = mapped('Photo', {
  columns: { id, text, deletedAt },
  relations: { post: one('Post', 'photos', { nullable: false }) },
});
export const View = mapped('View', {
  columns: { id, text },
  relations: {
    post: one('Post', 'views', { orphanedRowAction: 'disable', onDelete: 'CASCADE' }),
    author: one('Author', 'views', { onDelete: 'SET NULL' }),
  },
});
export const Draft = mapped('Draft', {
  columns: { id, text, deletedAt },
  relations: {
    author: one('Author', 'drafts', { orphanedRowAction: 'soft-delete' }),
    original: one('Draft', 'copies', { onDelete: 'SET NULL' }),
    copies: many('Draft', 'original', { cascade: ['insert', 'soft-remove'] }),
  },
});

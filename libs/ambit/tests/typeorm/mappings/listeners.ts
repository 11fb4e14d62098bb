import {
  AfterInsert,
  AfterLoad,
  BeforeInsert,
  BeforeUpdate,
  Column,
  Entity,
  EventSubscriber,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type RemoveEvent,
  type UpdateEvent,
} from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

const heard: string[] = [];

@Entity()
class Article {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') title = 'Hello';
  @Column('text') slug!: string;
  declare shout: string;

  @BeforeInsert()
  @BeforeUpdate()
  async makeSlug() {
    await Promise.resolve();
    this.slug = this.title.toLowerCase();
  }

  @AfterInsert()
  announce() {
    if (this.title === 'Bad') throw new Error('refused');
    heard.push(`inserted ${this.id}`);
  }

  @AfterLoad()
  derive() {
    this.shout = this.title.toUpperCase();
  }
}

let hiding = true;

@Entity()
class Digest {
  @PrimaryGeneratedColumn() id!: number;
  @OneToMany('Remark', 'digest', { cascade: true }) remarks: Remark[] = [];
  @ManyToMany(() => Article) @JoinTable() articles: Article[] = [];

  @AfterLoad()
  hideFirst() {
    if (hiding) [this.remarks, this.articles] = [this.remarks.slice(1), this.articles.slice(1)];
  }
}

@Entity()
class Remark {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Digest, 'remarks') digest?: Digest;
}

@EventSubscriber()
class Auditor {
  listenTo() {
    return Article;
  }

  afterUpdate({ entity, databaseEntity, updatedColumns }: UpdateEvent<Article>) {
    const columns = updatedColumns.map(({ propertyName }) => propertyName);
    heard.push(`${columns} from ${databaseEntity.title} to ${entity?.title}`);
  }

  beforeRemove({ entityId }: RemoveEvent<Article>) {
    heard.push(`removing ${entityId}`);
  }
}

export const entities = [Article, Digest, Remark];
export const subscribers = [Auditor];

export function tests({ db, repository, add, load, edit, remove }: Mapped): void {
  beforeEach(() => void (heard.length = 0));

  it('calls listeners and subscribers once for each write, and writes what they change', async () => {
    const article = new Article();
    await add(article);
    const { id } = article;
    await edit(Article, id, () => undefined);
    await edit(Article, id, (loaded) => (loaded.title = 'Bye'));
    expect(await load(Article, id)).toMatchObject({ slug: 'bye', shout: 'BYE' });
    await remove(Article, id);
    expect(heard).toEqual([`inserted ${id}`, 'title,slug from Hello to Bye', `removing ${id}`]);
  });

  it('keeps the children and links that a load listener hides', async () => {
    const articles = [new Article(), new Article()];
    const digest = make(Digest, { remarks: [new Remark(), new Remark()], articles });
    await add(digest, ...articles);
    hiding = true;
    await edit(Digest, digest.id, (loaded) => [loaded.remarks.pop(), loaded.articles.pop()]);
    hiding = false;
    expect(await load(Digest, digest.id)).toMatchObject({
      remarks: [{ id: digest.remarks[0].id }],
      articles: [{ id: articles[0].id }],
    });
  });

  it('rolls back when a listener throws after the write', async () => {
    await expect(add(make(Article, { title: 'Bad' }))).rejects.toThrow('refused');
    expect(await db.ambit.read(() => repository(Article).count())).toBe(0);
  });
}

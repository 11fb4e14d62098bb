import { from } from 'ambit-uow/typeorm';
import {
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

@Entity()
class Team {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name = 'team';
  @OneToMany('Player', 'team') players: Player[] = [];
}

@Entity()
class Country {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { unique: true }) code = 'NO';
}

@Entity()
class Skill {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name = 'skill';
  @ManyToMany('Player', 'skills') players?: Player[];
}

@Entity()
class Seat {
  @PrimaryColumn('text') row = 'A';
  @PrimaryColumn('integer') number = 1;
}

@Entity()
class Player {
  @PrimaryColumn('integer') id = 1;
  @Column('integer', { nullable: true }) teamId?: number | null;
  @ManyToOne(() => Team, 'players') team?: Team | null;
  @ManyToOne(() => Player, { eager: true, onDelete: 'SET NULL' }) rival?: Player | null;
  @ManyToOne(() => Country) @JoinColumn({ referencedColumnName: 'code' }) country?: Country | null;
  @ManyToOne(() => Seat, { cascade: true }) seat?: Seat | null;
  @ManyToMany(() => Skill, 'players', { cascade: true, eager: true }) @JoinTable() skills: Skill[] =
    [];
}

const prefixed = {
  to: (key?: string) => key && Number(key.replace('cl_', '')),
  from: (stored: number) => `cl_${stored}`,
};

@Entity()
class Client {
  @PrimaryColumn('integer', { transformer: prefixed }) id = 'cl_7';
}

@Entity()
class Bill {
  @PrimaryColumn('integer') id = 1;
  @ManyToOne(() => Client) client?: Client;
  @Column('integer', { nullable: true }) payerId?: number;
  @ManyToOne(() => Client) payer?: Client;
  @ManyToMany(() => Client) @JoinTable() copies?: Client[];
}

export const entities = [Team, Country, Skill, Seat, Player, Client, Bill];

export function tests({ db, repository, add, load, edit, remove }: Mapped): void {
  const refused = { code: 'INVALID_AGGREGATE' };
  const signed = async () => {
    const team = new Team();
    await add(make(Player, { team }), team);
    return team;
  };

  it("queries a reference's key through the transformer of its target", async () => {
    const client = new Client();
    const bill = (id: number) => make(Bill, { id, client, payer: client, copies: [client] });
    const counts = () =>
      Promise.all(
        [
          (each) => each.client.id.eq('cl_7'),
          (each) => each.payer.id.in(['cl_7', 'cl_8']),
          (each) => each.payerId.eq(7),
          (each) => each.copies.some((copy) => copy.id.eq('cl_7')),
          (each) => each.client.id.ne('cl_7'),
        ].map((criteria) => repository(Bill).count(criteria)),
      );
    await add(client, bill(1), make(Bill, { id: 2 }));
    await db.ambit.run(async () => {
      repository(Bill).add(bill(3));
      expect(await counts()).toEqual([2, 2, 2, 2, 1]);
    });
    if (db.kind === 'memory') return;
    const keys = from(Bill)
      .select((each: any) => ({
        id: each.id,
        keys: { client: each.client.id, payer: each.payer.id },
      }))
      .orderBy({ id: 'asc' });
    expect((await db.ambit.read(() => keys.all())).slice(0, 2)).toEqual([
      { id: 1, keys: { client: 'cl_7', payer: 'cl_7' } },
      { id: 2, keys: { client: null, payer: null } },
    ]);
  });

  it('leaves alone an unowned relation that was never loaded', async () => {
    const { id } = await signed();
    await edit(Team, id, (team) => (team.name = 'renamed'));
    expect((await load(Player, 1)).teamId).toBe(id);
  });

  it('writes a reference through the relation or through its key, and keeps the two alike', async () => {
    const [first, second] = [await signed(), new Team()];
    await add(second);
    expect((await edit(Player, 1, (player) => (player.team = second))).teamId).toBe(second.id);
    await edit(Player, 1, (player) => (player.teamId = first.id));
    expect((await load(Player, 1)).teamId).toBe(first.id);
    await edit(Player, 1, (player) => (player.team = null));
    expect((await load(Player, 1)).teamId).toBeNull();
    const torn = edit(Player, 1, (player) =>
      Object.assign(player, { team: first, teamId: second.id }),
    );
    await expect(torn).rejects.toMatchObject(refused);
  });

  it('takes an object literal with the key for a reference, and adds nothing for it', async () => {
    const [team, skill] = [new Team(), new Skill()];
    await add(team, skill);
    await add(make(Player, { team: { id: team.id } as Team, skills: [{ id: skill.id } as Skill] }));
    expect(await load(Player, 1)).toMatchObject({ teamId: team.id, skills: [{ id: skill.id }] });
    const keyless = edit(Player, 1, (player) => (player.team = { name: 'new' } as Team));
    await expect(keyless).rejects.toMatchObject(refused);
  });

  it('refuses what is put only into an inverse side, since nothing would write it', async () => {
    const { id } = await signed();
    await add(make(Player, { id: 2 }));
    const oneSided = edit(
      Team,
      id,
      async (team) => (team.players = [await repository(Player).get(2)]),
    );
    await expect(oneSided).rejects.toMatchObject(refused);
    const unadded = edit(Team, id, (team) => (team.players = [make(Player, { id: 3, team })]));
    await expect(unadded).rejects.toMatchObject(refused);
    await edit(Team, id, (team) => add(...(team.players = [make(Player, { id: 3, team })])));
    expect((await load(Player, 3)).teamId).toBe(id);
  });

  it('refuses undefined for a reference or links that are there', async () => {
    await add(make(Player, { seat: new Seat(), skills: [new Skill()] }));
    for (const spoil of [{ seat: undefined }, { skills: undefined }]) {
      await expect(edit(Player, 1, (player) => Object.assign(player, spoil))).rejects.toMatchObject(
        refused,
      );
    }
  });

  it('refers by a unique column, and by a composite key', async () => {
    const country = new Country();
    await add(country, make(Player, { country, seat: make(Seat, { number: 7 }) }));
    expect(await load(Player, 1)).toMatchObject({
      country: { code: 'NO' },
      seat: { row: 'A', number: 7 },
    });
  });

  it('loads eager references through the identity map, rings too, and tracks them', async () => {
    const [one, two] = [new Player(), make(Player, { id: 2, skills: [new Skill()] })];
    [one.rival, two.rival] = [two, one];
    await add(one, two);
    await edit(Player, 1, (player) => {
      expect(player.rival?.rival).toBe(player);
      player.rival!.skills[0].name = 'edited';
    });
    expect((await load(Skill, two.skills[0].id)).name).toBe('edited');
  });

  it('adds new targets along with `cascade`, and never deletes them', async () => {
    const skill = new Skill();
    await add(make(Player, { seat: new Seat(), skills: [skill] }));
    await edit(Player, 1, ({ skills }) => skills.push(make(Skill, { name: 'second' })));
    expect((await load(Player, 1)).skills).toMatchObject([{ name: 'skill' }, { name: 'second' }]);
    await remove(Player, 1);
    expect(await load(Skill, skill.id)).toMatchObject({ name: 'skill' });
    expect(await load(Seat, new Seat())).toBeDefined();
  });

  it('lets the foreign key null a reference to what is removed', async () => {
    const rival = make(Player, { id: 2 });
    await add(make(Player, { rival }), rival);
    await remove(Player, 2);
    expect((await load(Player, 1)).rival).toBeNull();
  });
}

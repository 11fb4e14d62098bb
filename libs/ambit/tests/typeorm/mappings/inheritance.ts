import {
  ChildEntity,
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  TableInheritance,
} from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

@Entity()
@TableInheritance({ column: { type: 'text', name: 'kind' } })
class Payment {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') amount = 5;
}

@ChildEntity('card')
class CardPayment extends Payment {
  @Column('text') reference = '4242';
}

@ChildEntity('plan')
class PlanPayment extends Payment {
  @Column('text') reference = 'monthly';
  @OneToMany('Step', 'plan', { cascade: true }) steps: Step[] = [];
}

@Entity()
@TableInheritance({ column: { type: 'text', name: 'kind' } })
class Step {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => PlanPayment, 'steps', { nullable: false }) plan?: PlanPayment;
}

@ChildEntity()
class LateStep extends Step {
  @Column('integer') fee = 2;
}

@Entity()
@TableInheritance({ column: { type: 'text', name: 'kind' } })
class Vehicle {
  @PrimaryGeneratedColumn() id!: number;
}

class Engine {
  @Column('integer') litres = 2;
}

class Rigging {
  @Column('integer') sails = 3;
}

@Entity()
class Garage {
  @PrimaryColumn('integer') id = 1;
}

@Entity()
class Harbour {
  @PrimaryColumn('text') id = 'Kiel';
}

@ChildEntity()
class Car extends Vehicle {
  @Column('integer', { name: 'seats' }) size = 5;
  @Column(() => Engine) drive = new Engine();
  @ManyToOne(() => Garage) @JoinColumn({ name: 'garage' }) home = new Garage();
  @ManyToMany(() => Garage) @JoinTable() stops = [new Garage()];
  @OneToMany('Wheel', 'car', { cascade: true }) parts = [new Wheel()];
  @OneToMany('Permit', 'car', { cascade: true }) permits = [new Permit()];
}

@ChildEntity()
class Boat extends Vehicle {
  @Column('text', { name: 'tonnage' }) size = 'large';
  @Column(() => Rigging) drive = new Rigging();
  @ManyToOne(() => Harbour) @JoinColumn({ name: 'harbour' }) home = new Harbour();
  @ManyToMany(() => Harbour) @JoinTable() stops = [new Harbour()];
  @OneToMany('Mast', 'boat', { cascade: true }) parts = [new Mast()];
  @OneToMany('Permit', 'boat', { cascade: true }) permits = [new Permit()];
}

@Entity()
class Wheel {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Car, 'parts') car?: Car;
}

@Entity()
class Mast {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') height = 9;
  @ManyToOne(() => Boat, 'parts') boat?: Boat;
}

@Entity()
class Permit {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Car, 'permits') car?: Car;
  @ManyToOne(() => Boat, 'permits') boat?: Boat;
}

export const entities = [
  ...[Payment, CardPayment, PlanPayment, Step, LateStep],
  ...[Vehicle, Car, Boat, Garage, Harbour, Wheel, Mast, Permit],
];

export function tests({ db, repository, add, load, edit, rows }: Mapped): void {
  it('loads each row of a single table as its own class, roots and children alike', async () => {
    const plan = make(PlanPayment, { steps: [new Step(), new LateStep()] });
    const payments = [new Payment(), new CardPayment(), plan];
    await add(...payments);
    for (const payment of payments) {
      const loaded = await load(Payment, payment.id);
      expect(loaded.constructor).toBe(payment.constructor);
      expect(loaded).toEqual(payment);
    }
    const { steps } = await load(PlanPayment, plan.id);
    expect(steps.map((step) => step.constructor).sort()).toEqual([Step, LateStep].sort());
  });

  it("gives a subclass's repository only its own, from the same identity map", async () => {
    const card = new CardPayment();
    await add(card);
    await edit(Payment, card.id, async (payment) => {
      expect(await repository(CardPayment).get(card.id)).toBe(payment);
      expect(await repository(PlanPayment).find(card.id)).toBeUndefined();
      (payment as CardPayment).reference = '1111';
    });
    expect((await load(CardPayment, card.id)).reference).toBe('1111');
  });

  it('keeps apart the properties that two subclasses give one name', async () => {
    const [plain, car, boat] = [new Vehicle(), new Car(), new Boat()];
    await add(new Garage(), new Harbour(), plain, car, boat);
    for (const vehicle of [plain, car, boat])
      expect(await load(Vehicle, vehicle.id)).toEqual(vehicle);
    const stored = await rows(Vehicle);
    expect([car, boat].map(({ id }) => stored.find((row) => row.id === id))).toMatchObject([
      { seats: 5, tonnage: null, driveLitres: 2, driveSails: null, garage: 1, harbour: null },
      {
        seats: null,
        tonnage: 'large',
        driveLitres: null,
        driveSails: 3,
        garage: null,
        harbour: 'Kiel',
      },
    ]);
    await edit(Boat, boat.id, async ({ permits }) => {
      permits.push((await repository(Car).get(car.id)).permits.pop()!);
      const tall = (each: any) => each.parts.some((mast) => mast.height.eq(9));
      expect(await repository(Boat).count(tall)).toBe(1);
    });
    expect(await rows(Permit)).toMatchObject(Array(2).fill({ carId: null, boatId: boat.id }));
  });

  it('refuses a subclass that is not mapped, which would come back as another', async () => {
    class Voucher extends Payment {}
    const adding = db.ambit.run(() => repository(Payment).add(new Voucher()));
    await expect(adding).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
  });
}

import {
  ChildEntity,
  Column,
  Entity,
  ManyToOne,
  OneToMany,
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

export const entities = [Payment, CardPayment, PlanPayment, Step, LateStep];

export function tests({ db, repository, add, load, edit }: Mapped): void {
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

  it('refuses a subclass that is not mapped, which would come back as another', async () => {
    class Voucher extends Payment {}
    const adding = db.ambit.run(() => repository(Payment).add(new Voucher()));
    await expect(adding).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
  });
}

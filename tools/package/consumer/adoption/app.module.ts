import { Controller, Get, Module, Param, ParseIntPipe, Post } from '@nestjs/common';
import { CommandBus, CqrsModule } from '@nestjs/cqrs';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AmbitModule } from 'ambit-uow/nestjs';
import { postgres } from 'ambit-uow/typeorm';
import { DataSource } from 'typeorm';
import { Deposit, DepositHandler } from './deposit.js';
import { Account, Note } from './entities.js';
import { NotesService } from './notes.service.js';
import { NoteLargeWithdrawal, Statement } from './withdrawn.js';
import { Accounts, Withdraw, WithdrawHandler } from './withdraw.js';

@Controller()
class BankController {
  constructor(
    private readonly commands: CommandBus,
    private readonly notes: NotesService,
  ) {}

  @Post('withdrawals/:amount')
  withdraw(@Param('amount', ParseIntPipe) amount: number): Promise<void> {
    return this.commands.execute(new Withdraw('ada', amount));
  }

  @Post('deposits/:amount')
  deposit(@Param('amount', ParseIntPipe) amount: number): Promise<void> {
    return this.commands.execute(new Deposit('ada', amount));
  }

  @Post('notes/:text')
  write(@Param('text') text: string): Promise<void> {
    return this.notes.write(text);
  }

  @Get('notes')
  list(): Promise<string[]> {
    return this.notes.all();
  }
}

@Module({
  imports: [
    TypeOrmModule.forRoot({
      type: 'postgres',
      url: process.env['DATABASE_URL'],
      entities: [Account, Note],
      synchronize: true,
    }),
    TypeOrmModule.forFeature([Note]),
    CqrsModule.forRoot(),
    AmbitModule.forRootAsync({
      inject: [DataSource],
      useFactory: (dataSource: DataSource) => ({
        databases: {
          main: postgres({
            dataSource,
            conventions: 'typeorm',
            entities: [Account],
            joinRepositories: true,
          }),
        },
        commands: { propagation: 'supports' },
      }),
    }),
    AmbitModule.forFeature([{ provide: Accounts, aggregate: Account }]),
  ],
  controllers: [BankController],
  providers: [NotesService, DepositHandler, WithdrawHandler, NoteLargeWithdrawal, Statement],
})
export class AppModule {}

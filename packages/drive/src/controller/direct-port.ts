import type { SectorDevice } from '@flashlab/ftl';
import type { Clock } from '@flashlab/nand';
import type { Port } from '../host/queue-host.js';
import { NOT_ONE_PAGE, perform } from '../host/sectors.js';
import type { Ticket, Tickets } from '../host/ticket.js';

/** With nothing between the host and the FTL, a request is one job on the clock. */
export class DirectPort implements Port {
  constructor(
    private readonly sectors: SectorDevice,
    private readonly clock: Clock,
    private readonly tickets: Tickets,
  ) {}

  submit(ticket: Ticket): void {
    this.clock.begin();
    if (ticket.page !== NOT_ONE_PAGE) this.sectors.writePage(ticket.page, ticket.stream);
    else perform(this.sectors, ticket.op, ticket.offsetBytes, ticket.lengthBytes, ticket.stream);
    this.clock.end(ticket.id);
  }

  background(work: () => void, ticket: Ticket): void {
    this.clock.begin();
    work();
    this.clock.end(ticket.id);
  }

  readonly advance = (untilNs: number): Ticket | undefined => {
    const { clock } = this;
    const id = clock.advance(untilNs);
    if (id < 0) return undefined;
    const ticket = this.tickets.byId[id];
    ticket.leaveFlash(clock.completion, clock.nowNs);
    return ticket;
  };
}

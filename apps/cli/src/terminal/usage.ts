export const USAGE = `Usage: npm run -s desk -- <command>

  import <file or folder>...   Adds customers, products and past orders from CSV or .xlsx files,
                               also in .zip, .tar or .gz. Exits with 0 only if every row is in.
      --dry-run                Checks the files and writes nothing.
      --json                   Prints the whole result as JSON.
      --map <ours>=<theirs>    What the files call a column, as in --map "InvoiceNo=Bill no".
      --dates dmy|mdy|serial   How dates are written, where the files do not show it.
      --decimal point|comma    The decimal mark, where the files do not show it.
      --encoding <name>        The encoding, if it is not UTF-8, UTF-16 or Windows-1252.
      --overlap once|add       How an invoice counts if two files have the same rows for it.
      --shifted accept         Reads cells that seem to have shifted as they stand.
      --skip <file>[:<line>]   Leaves out a file, a sheet or one line.
  undo <number>                Removes all that an import added, unless later work depends on it.
  report imports [--json]      The latest imports, with their numbers.
  report sales [--json]        Orders, lines, revenue and the top customers.
  report sample                The sample and the orders placed on it, once archived, as JSON.
  migrate                      Brings the database's schema up to date.
  rebuild                      Computes the dashboard's daily sales again from the orders.
  link <email>                 Prints a one-time link with which that user sets a new password.

The desk uses PostgreSQL at DATABASE_URL, or else an embedded database in DESK_DATA.`;

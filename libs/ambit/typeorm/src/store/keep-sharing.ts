import type { Lender } from '../connection/lender.js';
import { metadataFor, type Mapping } from '../mapping/read-mapping.js';
import { clashesOf, share, sharingWarning, storedTogether } from '../mapping/shared-properties.js';
import type { Schema } from '../schema/schema.js';
import { sendAlone } from '../session/send-alone.js';
import { textArray } from '../values/to-text.js';

/**
 * Has subclasses go on sharing a column where the database stores them so.
 * @param lender Absent with a database per tenant: one mapping serves them all, so any may.
 */
export async function keepSharing(
  mapping: Mapping,
  schema: Schema,
  lender?: Lender,
): Promise<void> {
  const clashes = clashesOf(mapping.models.map(metadataFor));
  if (clashes.length === 0) return;
  const shared = lender
    ? await storedTogether(clashes, async (text, places) => {
        const [reply] = await sendAlone({ lender, schema }, [
          { text, values: [textArray(places)] },
        ]);
        return reply?.rows.flat() ?? [];
      })
    : clashes;
  share(clashes, shared);
  mapping.reread();
  for (const clash of shared) schema.note(sharingWarning(clash, !lender));
}

package interop;

import javax.batch.api.chunk.AbstractItemReader;

/** Reads the numbers from 1 to 25. */
public class Numbers extends AbstractItemReader {
    private int last;

    @Override
    public Object readItem() {
        return last < 25 ? Integer.valueOf(++last) : null;
    }
}

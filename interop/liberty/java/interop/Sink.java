package interop;

import java.util.List;
import javax.batch.api.chunk.AbstractItemWriter;

public class Sink extends AbstractItemWriter {
    @Override
    public void writeItems(List<Object> items) {}
}

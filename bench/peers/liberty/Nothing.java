import javax.batch.api.AbstractBatchlet;

public class Nothing extends AbstractBatchlet {
    @Override
    public String process() {
        return null;
    }
}

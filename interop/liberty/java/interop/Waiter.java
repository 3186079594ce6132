package interop;

import java.util.concurrent.CountDownLatch;
import javax.batch.api.AbstractBatchlet;
import javax.batch.runtime.context.JobContext;
import javax.inject.Inject;

/** Ends at once, fails, or waits to be stopped, as the job parameter "mode" says. */
public class Waiter extends AbstractBatchlet {
    @Inject private JobContext job;
    private final CountDownLatch stopped = new CountDownLatch(1);

    @Override
    public String process() throws Exception {
        String mode = job.getProperties().getProperty("mode");
        if (mode.equals("fail")) throw new IllegalStateException("Told to fail.");
        if (mode.equals("wait")) stopped.await();
        if (mode.equals("code")) job.setExitStatus("8 rows short");
        return "DONE";
    }

    @Override
    public void stop() {
        stopped.countDown();
    }
}

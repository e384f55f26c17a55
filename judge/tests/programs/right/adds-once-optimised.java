import java.lang.management.ManagementFactory;
import java.util.Scanner;
import javax.management.ObjectName;

/** Answers only once the JVM lists one of its methods as compiled at level 4, the highest. */
public class Main {
    static long mix(long state) {
        return state * 6364136223846793005L + 1;
    }

    public static void main(String[] arguments) throws Exception {
        ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
        String compiled = "";
        for (long state = 1; !compiled.contains(" 4 0 Main.mix"); ) {
            for (int i = 0; i < 1_000_000; i++) state = mix(state);
            compiled = (String) ManagementFactory.getPlatformMBeanServer()
                .invoke(commands, "compilerCodelist", null, null);
        }
        Scanner in = new Scanner(System.in);
        System.out.println(in.nextLong() + in.nextLong());
    }
}

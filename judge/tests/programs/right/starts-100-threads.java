import java.util.concurrent.Phaser;

class Threads {
    public static void main(String[] arguments) {
        Phaser gate = new Phaser(101);
        for (int i = 0; i < 100; i++) new Thread(gate::arriveAndAwaitAdvance).start();
        gate.arriveAndAwaitAdvance();
        System.out.println(3);
    }
}

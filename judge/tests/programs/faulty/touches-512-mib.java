public class Main {
    public static void main(String[] arguments) {
        new Thread(() -> System.out.println((new byte[512 << 20])[0] + 3)).start();
    }
}

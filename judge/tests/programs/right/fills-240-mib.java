public class Main {
    public static void main(String[] arguments) {
        byte[] cells = new byte[240 << 20];
        java.util.Arrays.fill(cells, (byte) 3);
        System.out.println(cells[cells.length - 1]);
    }
}
